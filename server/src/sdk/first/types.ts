import type { ClientOptions, Metadata, VerifiedCallback } from '../types';

/** `apiUrl` is the whole URL for opening. The first editor sends no credentials with a callback. */
export type FirstEditorOptions = Omit<ClientOptions, 'callbackAuth'>;

export interface FirstEditorRequest {
  /** Known sites send numbers, and Verstka refuses zero. */
  materialId: string | number;
  userId: string | number;
  userIp?: string;
  /** The article, with its files at relative URLs. Leave it out for a new one. */
  html?: string | null;
  /** Where this site serves the files that `html` names as `/vms_images/<name>`. */
  filesPath?: string;
  /** Those files' names. Only a name with odd characters or of an unusual type needs to be listed. */
  fileNames?: string[];
  /** The host from which Verstka fetches those files. By default, the callback URL's. */
  hostName?: string;
  mobile?: boolean;
  /** Sent as `custom_fields`. */
  metadata?: Metadata | null;
}

export interface FirstEditorSession {
  url: string;
  sessionId: string;
  /** The names of the files that Verstka could not fetch. */
  lackingFiles: string[];
}

/** The fields of a callback. */
export type FirstEditorForm = Record<string, unknown>;

/** Its `html` and `metadata` are not signed. `contentUrl` is the form's `download_url`. */
export interface FirstEditorCallback extends VerifiedCallback {
  kind: 'article';
  sessionId: string;
  userId: string;
  html: string;
}
