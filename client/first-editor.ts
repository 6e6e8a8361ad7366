import { linkStylesheet, loadOnce } from './head';

/** For HTML from Verstka's first editor. All but the two URLs go to its viewer as they are. */
export interface FirstEditorOptions {
  display_mode?: 'default' | 'desktop' | 'mobile';
  auto_mobile_detect?: boolean;
  mobile_max_width?: number;
  observe_selector?: string;
  scriptUrl?: string;
  cssUrl?: string;
}

interface Api {
  Article: { enable(options: FirstEditorOptions): void };
}

const loadApi = loadOnce(
  (src) =>
    new Promise<Api>((resolve, reject) => {
      const page = window as { onVMSAPIReady?(api: Api): void };
      const pagesOwnHandler = page.onVMSAPIReady;
      page.onVMSAPIReady = (api) => {
        resolve(api);
        pagesOwnHandler?.(api);
      };
      const onerror = () => reject(new Error(`${src} did not load`));
      document.head.append(Object.assign(document.createElement('script'), { src, onerror }));
    }),
);

export async function startFirstEditorViewer({
  scriptUrl = 'https://go.verstka.org/api.js',
  cssUrl = 'https://go.verstka.org/critical.css',
  ...display
}: FirstEditorOptions): Promise<void> {
  linkStylesheet(cssUrl);
  (await loadApi(scriptUrl)).Article.enable(display);
}
