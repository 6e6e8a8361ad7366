import type { PageProps } from '../kit';

export function PageForm({ onSubmit, children }: Pick<PageProps, 'onSubmit' | 'children'>) {
  if (!onSubmit) return <>{children}</>;
  return (
    <form
      noValidate
      autoComplete="off"
      onSubmit={(event) => {
        event.preventDefault();
        onSubmit();
      }}
    >
      {children}
    </form>
  );
}
