import type { Row } from '../../host';
import type { TrackedFile } from './tracked-files';
import type { LibraryFile, LibraryRow } from './types';

/** What a provider is lent for one upload. */
const LENT = ['stream', 'buffer', 'getStream', 'filepath', 'tmpWorkingDirectory'];
/** What a `StoredFile` holds in another form, and what only describes a file. */
const NOT_EXTRA = [
  ...['id', 'documentId', 'name', 'originalFilename', 'ext', 'mime', 'size', 'sizeInBytes', 'url'],
  ...['provider', 'provider_metadata', 'previewUrl', 'width', 'height', 'formats', 'folder'],
  ...[
    'alternativeText',
    'caption',
    'focalPoint',
    'createdAt',
    'updatedAt',
    'publishedAt',
    'locale',
  ],
];

const without = (file: object, names: string[]): Row =>
  Object.fromEntries(
    Object.entries(file).filter(([name, value]) => !names.includes(name) && value !== null),
  );

/** A provider writes its results into the object that it is given. This is all of it that lasts. */
export const lastingPartOf = (file: object): LibraryFile =>
  JSON.parse(JSON.stringify(without(file, LENT)));

export const uploadedOf = (tracked: TrackedFile | null): LibraryFile | null =>
  JSON.parse(tracked?.uploaded ?? 'null');

/** A row as its provider knows the file, whatever name and folder people have given it since. */
export function asUploaded(row: LibraryRow, tracked: TrackedFile | null): LibraryRow {
  const uploaded = uploadedOf(tracked);
  if (uploaded?.provider !== row.provider) {
    // An import gives the provider the row's folder. The first release gave it none.
    return row.url.includes(`${row.folderPath}/`) ? row : { ...row, folderPath: undefined };
  }
  const { id, hash, url, formats } = row;
  const provider_metadata = row.provider_metadata ?? uploaded.provider_metadata;
  return { ...row, ...uploaded, id, hash, url, formats, provider_metadata };
}

export const extrasOf = (file: LibraryFile, key: string): Row =>
  without(file, file.hash === key ? [...NOT_EXTRA, 'hash'] : NOT_EXTRA);
