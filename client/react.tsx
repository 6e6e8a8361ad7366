import { useEffect, useMemo, useRef, type HTMLAttributes, type ReactElement } from 'react';
import { start, type StartOptions } from './start';

type DivProps = Omit<
  HTMLAttributes<HTMLDivElement>,
  'children' | 'dangerouslySetInnerHTML' | 'onError'
>;

export interface VerstkaArticleProps extends StartOptions, DivProps {
  /** The field as Strapi returns it. It goes into the page unchanged. */
  html: string | null | undefined;
}

/** Renders the article's HTML, on the server too, and starts it once it is in the page. */
export function VerstkaArticle(props: VerstkaArticleProps): ReactElement | null {
  const { html: desktopHtml, viewerUrl, fontsCssUrl, firstEditor, onError, ...rest } = props;
  const { mobileHtml, mobileWidth, runScripts, nonce, ...divProps } = rest;
  const html = desktopHtml || mobileHtml || '';
  const root = useRef<HTMLDivElement>(null);
  // React 19 writes the HTML again, over the viewer's work, whenever this object is a new one.
  const content = useMemo(() => ({ __html: html }), [html]);

  // Inline objects and functions are new on every render, and must not start the viewer again.
  const optionsJson = JSON.stringify({
    viewerUrl,
    fontsCssUrl,
    firstEditor,
    mobileWidth,
    runScripts,
    nonce,
  });
  const latestOnError = useRef(onError);
  useEffect(() => {
    latestOnError.current = onError;
  });

  useEffect(() => {
    const options = { ...JSON.parse(optionsJson), mobileHtml, onError: latestOnError.current };
    if (root.current) void start(root.current, options, html);
  }, [html, mobileHtml, optionsJson]);

  if (!html) return null;
  // The key gives new HTML a new element, whose scripts have not run. The browser respells HTML as
  // it parses it, which React would report as a mismatch.
  return (
    <div
      {...divProps}
      key={html}
      ref={root}
      dangerouslySetInnerHTML={content}
      suppressHydrationWarning
    />
  );
}
