/** A file as a revision or the fonts record lists it: enough to build and sign its URL. */
export interface StoredFile {
  /** The editor's name for it. Several names can share one key. */
  name: string;
  /** The `hash` of its Media Library row, and its name in the provider. */
  key: string;
  ext: string;
  mime: string;
  /** Bytes. */
  size: number;
  /** As the provider gave it: relative for the local one, never signed. */
  url: string;
  provider: string;
  providerMetadata?: unknown;
}

/** A `plugin::upload.file` row, and the shape that providers take. */
export interface LibraryFile {
  name: string;
  hash: string;
  ext: string;
  mime: string;
  /** Kilobytes of 1000 bytes. PostgreSQL may give it as text. */
  size: number | string;
  url: string;
  provider: string;
  provider_metadata?: unknown;
  formats?: unknown;
  previewUrl?: string | null;
  width?: number | null;
  height?: number | null;
}
