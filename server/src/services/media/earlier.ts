import type { FileUrls } from '../../sdk';
import type { Plugin } from '../../platform/plugin';
import { findInLibrary, toStoredFile } from './library';
import { isPrivate } from './provider';
import type { StoredFile } from './types';
import { keysIn } from './urls';

/** The files of a save: those it carried, and those from earlier saves that it still uses. */
export interface UsedFiles {
  own: StoredFile[];
  /** Every file whose URL must go back to its stored form. */
  known: StoredFile[];
  /** Names of files that are used, and will not load. */
  missing: string[];
}

/** Finds files that a save names without carrying them. `load` gives them newest first. */
export class EarlierFiles {
  private loading?: Promise<StoredFile[]>;

  constructor(
    private readonly plugin: Plugin,
    private readonly load: () => Promise<StoredFile[]>,
  ) {}

  private all(): Promise<StoredFile[]> {
    return (this.loading ??= this.load());
  }

  /** The storage adapter's `earlierFiles`. */
  readonly urlsByName = async (_context: unknown, claimed: FileUrls): Promise<FileUrls> => {
    const oldestFirst = [...(await this.all())].reverse();
    const urls = new Map([...claimed, ...oldestFirst.map(({ name, url }) => [name, url] as const)]);
    // A name can mean other bytes in another save; the URL that the editor holds says which.
    for (const [name, url] of claimed) if (keysIn(url).length > 0) urls.set(name, url);
    return urls;
  };

  /** `keys` are those in the save's texts, and `urls` its URLs by file name. */
  async usedBy(carried: StoredFile[], keys: string[], urls: Record<string, string>) {
    const carriedKeys = new Set(carried.map(({ key }) => key));
    const others = new Set(keys.filter((key) => !carriedKeys.has(key)));
    const carriedNames = new Set(carried.map(({ name }) => name));
    const named = Object.entries(urls).filter(([name]) => !carriedNames.has(name));
    const used: UsedFiles = { own: [...carried], known: [...carried], missing: [] };
    if (others.size === 0 && named.length === 0) return used;

    const oldestFirst = [...(await this.all())].reverse();
    const earlier = new Map(oldestFirst.map((file) => [file.key, file]));
    // Some providers' URLs do not show the key.
    const keyByUrl = new Map(oldestFirst.map(({ url, key }) => [url, key]));
    const names = new Map<string, string[]>();
    for (const [name, url] of named) {
      const key = keyByUrl.get(url) ?? keysIn(url)[0];
      if (key) names.set(key, [...(names.get(key) ?? []), name]);
    }
    const wanted = [...new Set([...others, ...names.keys()])];
    const library = await findInLibrary(this.plugin.strapi, wanted);
    const sharesFreely = !(await isPrivate(this.plugin));

    for (const key of wanted) {
      const row = library.get(key);
      const before = earlier.get(key);
      const file = row ? toStoredFile(row, before?.name, before?.size) : before;
      if (!file) continue;
      const asNamed = (names.get(key) ?? [file.name]).map((name) => ({ ...file, name }));
      // In a private bucket, a link to another article's file is no right to read it.
      const isOwn = before !== undefined || sharesFreely || carriedKeys.has(key);
      used.known.push(file);
      if (isOwn) used.own.push(...asNamed);
      if (!isOwn || !row) used.missing.push(asNamed[0].name);
    }
    return used;
  }
}
