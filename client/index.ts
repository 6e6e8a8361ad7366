import { startFirstEditorViewer, type FirstEditorOptions } from './first-editor';
import { linkStylesheet } from './head';
import { startViewer } from './viewer';

export type { FirstEditorOptions };

/** The `data` of `GET /api/verstka/site`, and GraphQL's `verstkaSite`. */
export interface VerstkaSite {
  viewerUrl: string;
  fontsCssUrl: string;
}

export interface StartOptions extends Partial<VerstkaSite> {
  /** Also starts the viewer of Verstka's first editor, whose HTML has no mark to know it by. */
  firstEditor?: boolean | FirstEditorOptions;
  /** Called when a viewer does not load or start. By default that is a console warning. */
  onError?(error: unknown): void;
}

/** `apiUrl` is Strapi's address with its REST prefix: `https://cms.example/api`. */
export async function fetchSite(apiUrl: string, init?: RequestInit): Promise<VerstkaSite> {
  const url = `${apiUrl.trim().replace(/\/+$/, '')}/verstka/site`;
  const response = await fetch(url, init);
  if (!response.ok) throw new Error(`${url} answered ${response.status}`);
  return (await response.json()).data;
}

/**
 * Links the fonts and starts the articles under `root`. Call it again whenever the page gets new ones.
 * It gives false on a server, and when a viewer fails; the HTML then stays as it is.
 */
export async function startArticles(
  root?: ParentNode | null,
  options: StartOptions = {},
): Promise<boolean> {
  if (typeof document === 'undefined') return false;
  const { viewerUrl, fontsCssUrl, firstEditor, onError = warn } = options;
  try {
    if (fontsCssUrl) linkStylesheet(fontsCssUrl);
    await Promise.all([
      startViewer(root ?? document, viewerUrl || undefined),
      firstEditor && startFirstEditorViewer(firstEditor === true ? {} : firstEditor),
    ]);
    return true;
  } catch (error) {
    onError(error);
    return false;
  }
}

function warn(error: unknown): void {
  console.warn('The Verstka viewer did not start.', error);
}
