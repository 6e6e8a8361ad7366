import * as DS from '@strapi/design-system';
import * as Helper from '@strapi/helper-plugin';
import { Prompt } from 'react-router-dom';

import { useText } from '../../i18n';
import type { LinkProps, PageProps, PaginationProps } from '../../kit';
import { PageForm } from '../../ui/PageForm';

export function Page({ title, subtitle, action, onSubmit, children }: PageProps) {
  return (
    <DS.Main>
      <Helper.SettingsPageTitle name={title} />
      <PageForm onSubmit={onSubmit}>
        <DS.HeaderLayout title={title} subtitle={subtitle} primaryAction={action} />
        <DS.ContentLayout>
          <DS.Box paddingBottom={8}>{children}</DS.Box>
        </DS.ContentLayout>
      </PageForm>
    </DS.Main>
  );
}

export function NoPermissions() {
  return (
    <DS.Main padding={10}>
      <Helper.NoPermissions action={undefined} />
    </DS.Main>
  );
}

export function Link({ to, external, onClick, children }: LinkProps) {
  return (
    <DS.Link {...(external ? { href: to } : { to })} onClick={onClick}>
      {children}
    </DS.Link>
  );
}

export function Pagination({ pageCount, pageSize }: PaginationProps) {
  return (
    <DS.Flex justifyContent="space-between">
      <Helper.PageSizeURLQuery defaultValue={String(pageSize)} />
      <Helper.PaginationURLQuery pagination={{ pageCount }} />
    </DS.Flex>
  );
}

export function LeaveGuard({ when }: { when: boolean }) {
  const { t } = useText();
  return <Prompt when={when} message={t('leave.body')} />;
}
