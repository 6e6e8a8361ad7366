import { useEffect, useMemo, useRef, type HTMLAttributes, type ReactElement } from 'react';
import { startArticles, type StartOptions } from './index';

type DivProps = Omit<
  HTMLAttributes<HTMLDivElement>,
  'children' | 'dangerouslySetInnerHTML' | 'onError'
>;

export interface VerstkaArticleProps extends StartOptions, DivProps {
  /** The field as Strapi returns it. It goes into the page unchanged. */
  html: string | null | undefined;
}

/** Renders the article's HTML, on the server too, and starts the viewer once it is in the page. */
export function VerstkaArticle(props: VerstkaArticleProps): ReactElement | null {
  const { html, viewerUrl, fontsCssUrl, firstEditor = false, onError, ...divProps } = props;
  const root = useRef<HTMLDivElement>(null);
  // React 19 writes the HTML again, over the viewer's work, whenever this object is a new one.
  const content = useMemo(() => ({ __html: html ?? '' }), [html]);

  // Inline objects and functions are new on every render, and must not start the viewer again.
  const firstEditorJson = JSON.stringify(firstEditor);
  const latestOnError = useRef(onError);
  useEffect(() => {
    latestOnError.current = onError;
  });

  useEffect(() => {
    if (!root.current) return;
    void startArticles(root.current, {
      viewerUrl,
      fontsCssUrl,
      firstEditor: JSON.parse(firstEditorJson),
      onError: latestOnError.current,
    });
  }, [html, viewerUrl, fontsCssUrl, firstEditorJson]);

  if (!html) return null;
  // The browser respells HTML as it parses it, which React would report as a mismatch.
  return (
    <div {...divProps} ref={root} dangerouslySetInnerHTML={content} suppressHydrationWarning />
  );
}
