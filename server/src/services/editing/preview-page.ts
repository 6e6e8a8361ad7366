import { ESCAPE_MESSAGE } from '../../../../contracts/article';

interface Page {
  html?: string;
  /** Shown as typed: it is not an article. */
  text?: string;
  viewerUrl: string;
  fontsCssUrl: string;
}

const escapeHtml = (text: string): string =>
  text.replace(/[&<>"]/g, (char) => `&#${char.charCodeAt(0)};`);

// A module runs when the page is parsed. If the viewer cannot load, the HTML stays as it is.
const START_VIEWER = `
const viewer = await import(document.documentElement.dataset.viewer);
[viewer.Verstka, viewer, window.Verstka].find((api) => api?.initArticles)?.initArticles(document.body);
`;

// Keys that are pressed in a frame never reach the dialog around it.
const PASS_ON_ESCAPE = `addEventListener('keydown', (event) => event.key === 'Escape' && parent.postMessage('${ESCAPE_MESSAGE}', '*'))`;

export function previewPage({ html, text = '', viewerUrl, fontsCssUrl }: Page): string {
  return `<!doctype html>
<html data-viewer="${escapeHtml(viewerUrl)}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Verstka</title>
<link rel="stylesheet" href="${escapeHtml(fontsCssUrl)}">
<style>:where(html) { background: #fff } :where(body) { margin: 0 }</style>
<script>${PASS_ON_ESCAPE}</script>
${html === undefined ? '' : `<script type="module">${START_VIEWER}</script>`}
</head>
<body>${html ?? `<pre style="margin: 16px; white-space: pre-wrap">${escapeHtml(text)}</pre>`}</body>
</html>`;
}
