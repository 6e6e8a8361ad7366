import { startsUrl, urlRegions } from '../../../server/src/sdk/markup';

const regionsOf = (html) =>
  urlRegions(html).map(({ start, end, kind }) =>
    kind === 'tag' ? html.slice(start, end) : `raw:${html.slice(start, end)}`,
  );

test.each([
  ['a < b <p class="x">text</p>', ['<p class="x">']],
  [`<a title="1 > 0" href = '>'>x`, [`<a title="1 > 0" href = '>'>`]],
  [`<a b=it's c=d=">x<i>`, [`<a b=it's c=d=">`, '<i>']],
  ['<!doctype html><!-- <img> --><!--><b>', ['<b>']],
  ['<STYLE>a>b{}</styles></Style ><i>', ['<STYLE>', 'raw:a>b{}</styles>', '<i>']],
  ['<script>"<b>"</script><style></style>', ['<script>', 'raw:"<b>"', '<style>']],
  ['<textarea><img></textarea><title/><i>', ['<textarea>', '<title/>', '<i>']],
  ['<style-box>text<noscript><img>', ['<style-box>', '<noscript>', '<img>']],
  ['<script>never closed', ['<script>', 'raw:never closed']],
  ['<a href="never closed>', ['<a href="never closed>']],
])('the regions of %s', (html, regions) => expect(regionsOf(html)).toEqual(regions));

test.each([
  ...['src="', "src='", 'src=', 'url(', 'url( \n ', '1x,', '1x, ', '0;', '\\"', '1x,\\n\\t'],
  ...['&quot;', '&#39;', '&#x22;', '&amp;quot;', '\\u0026quot;', '\\u0022', '\\u003D', ',&#10;'],
])('a URL can follow %j', (before) => expect(startsUrl(`${before}x`, before.length)).toBe(true));

test.each([
  '',
  ' ',
  'word',
  'word ',
  'a/',
  'crash-',
  '>',
  '> ',
  '&gt;',
  '&nbsp;',
  '\\u003e',
  'a\\n',
])('a URL cannot follow %j', (before) =>
  expect(startsUrl(`${before}x`, before.length)).toBe(false),
);
