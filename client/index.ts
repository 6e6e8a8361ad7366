import { start, type StartOptions, type VerstkaSite } from './start';

export type { FirstEditorOptions } from './first-editor';
export type { StartOptions, VerstkaSite };

/** `apiUrl` is Strapi's address with its REST prefix: `https://cms.example/api`. */
export async function fetchSite(apiUrl: string, init?: RequestInit): Promise<VerstkaSite> {
  const url = `${apiUrl.trim().replace(/\/+$/, '')}/verstka/site`;
  const response = await fetch(url, init);
  if (!response.ok) throw new Error(`${url} answered ${response.status}`);
  return (await response.json()).data;
}

/**
 * Links the fonts, and starts the articles under `root` and their embeds. Call it again for new ones.
 * It gives false on a server, and when a viewer fails; the HTML then stays as it is.
 */
export async function startArticles(
  root?: ParentNode | null,
  options: StartOptions = {},
): Promise<boolean> {
  return typeof document !== 'undefined' && start(root ?? document, options);
}
