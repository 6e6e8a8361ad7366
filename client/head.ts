/** Adds a stylesheet, unless the page has it already. */
export function linkStylesheet(url: string): void {
  const link = Object.assign(document.createElement('link'), { rel: 'stylesheet', href: url });
  const links = document.querySelectorAll<HTMLLinkElement>('link[rel=stylesheet]');
  if (!Array.from(links).some(({ href }) => href === link.href)) document.head.append(link);
}

/** Loads each URL once. After a failure the next call tries again, and says how many went before. */
export function loadOnce<T>(load: (url: string, failures: number) => Promise<T>) {
  const loading = new Map<string, Promise<T>>();
  let failures = 0;
  return (url: string): Promise<T> => {
    const result =
      loading.get(url) ??
      load(url, failures).catch((error) => {
        failures++;
        loading.delete(url);
        throw error;
      });
    loading.set(url, result);
    return result;
  };
}
