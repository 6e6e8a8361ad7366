import fs from 'node:fs/promises';
import path from 'node:path';
import { DEFAULT_FIRST_KEYS } from '../../support';
import { load } from '../resilience/support';

export const LONGREAD = 'api::longread.longread';

export const connectFirstEditor = (site) => site.admin.verstka.updateSettings(DEFAULT_FIRST_KEYS);

/** Every URL of a picture in a first editor's document, the original last. */
export const picturesIn = (html) =>
  [...html.matchAll(/data-(?:original-)?src(?:set)?="([^" ]+)/g)].map(([, url]) =>
    url.replaceAll('&amp;', '&'),
  );

/** Puts the files into a folder that goes away with the app, and calls `articles.import` there. */
export async function importInto(site, target, { files = {}, ...request }) {
  const directory = await fs.mkdtemp(path.join(site.app.layout.root, 'old-'));
  for (const [name, bytes] of Object.entries(files)) {
    await fs.writeFile(path.join(directory, name), bytes);
  }
  return site.inside(
    (strapi, given) => strapi.plugin('verstka').service('articles').import(given),
    { target, directory, baseUrls: ['https://old.example/files/'], ...request },
  );
}

/** For an app with any provider, under any path. */
export function testReopening(site, picture) {
  test('the first editor gets its files back by their names, and saves them again', async () => {
    await connectFirstEditor(site);
    const entry = await site.admin.create('longread');
    const bytes = picture();
    const first = await site.admin.open(entry, 'body');
    expect((await first.save({ text: 'One', media: { 'кот(1).png': bytes } })).body.rc).toBe(1);

    const again = await site.admin.open(entry, 'body');
    expect([again.html, again.files]).toEqual([first.html, first.files]);
    expect(Object.keys(again.files)).toHaveLength(3);
    expect((await again.save({ text: 'Two' })).body.rm).toBe('Saved successfully');
    const urls = picturesIn(await site.draft(entry));
    expect(await Promise.all(urls.map(load))).toEqual([bytes, bytes, bytes]);
  });
}
