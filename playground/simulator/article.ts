import { escapeHtml, scriptJson } from '../html';

const PICTURE = /\.(jpe?g|png|gif|bmp|webp|svg|ico|avif)$/i;

const STYLE = `.vrstk-article{max-width:720px;margin:0 auto;font:19px/1.6 Lora,Georgia,serif}
.vrstk-article img{display:block;max-width:100%;margin:24px auto}`;

function showFile([name, url]: [string, string]): string {
  const address = escapeHtml(url);
  if (!PICTURE.test(name)) return `<p><a href="${address}">${escapeHtml(name)}</a></p>`;
  const srcset = /[\s,]/.test(url) ? '' : ` srcset="${address} 1x"`;
  return `<img src="${address}"${srcset} alt="">`;
}

/** Names files wherever Verstka does: in attributes, in CSS and in the embedded JSON. */
export function renderArticle(text: string, urls: Record<string, string>): string {
  const files = Object.entries(urls);
  const cover = files.find(([name]) => PICTURE.test(name));
  const band = `height:8px;margin:24px 0;background:url(${scriptJson(cover?.[1] ?? '')}) center/cover`;
  const paragraphs = text.split(/\n\s*\n/).map((paragraph) => `<p>${escapeHtml(paragraph)}</p>`);
  return `<article class="vrstk-article" data-vrstk-article>
<style data-vrstk-critical-css>${STYLE}${cover ? `\n.vrstk-band{${band}}` : ''}</style>
<div data-vrstk-article-app><div class="vrstk-band"></div>
${[...paragraphs, ...files.map(showFile)].join('\n')}
</div>
<script type="application/json" data-vrstk-article-payload>${scriptJson({ files: Object.values(urls) })}</script>
</article>`;
}
