import type { Rules, Settings } from '../../contracts/settings';
import type { FinalizeResult, FontTree, JsonObject, Metadata, PreSaveResult } from './sdk/types';

/** The field that an editor link or a save belongs to. */
export interface HookTarget {
  contentType: string;
  documentId: string;
  locale: string | null;
  /** The path in the draft: `body`, `blocks.2.body`. */
  field: string;
}

interface CallbackEvent {
  materialId: string;
  /** As Verstka sent it. It is not signed. */
  metadata: Metadata;
}

export interface SessionEvent {
  materialId: string;
  target: HookTarget;
  admin: { id: number; name: string; email: string };
}

export interface ContentPreSaveEvent extends CallbackEvent {
  target: HookTarget;
}

export interface ContentFinalizeEvent extends ContentPreSaveEvent {
  html: string;
  vmsJson: JsonObject;
  /** Absolute URLs by file name. */
  savedUrls: Record<string, string>;
}

export interface FontsPreSaveEvent extends CallbackEvent {
  fonts: FontTree;
}

export interface FontsFinalizeEvent extends FontsPreSaveEvent {
  cssUrl: string | null;
  jsonUrl: string | null;
  /** Absolute URLs by file name. */
  fontUrls: Record<string, string>;
}

type Hook<Event, Result> = (event: Event) => Result | Promise<Result>;

export interface VerstkaHooks {
  /** Returns more metadata for the editor, such as `customContainers`. */
  sessionMetadata?: Hook<SessionEvent, Metadata | void>;
  /** Runs after the rules, before the download. */
  contentPreSave?: Hook<ContentPreSaveEvent, PreSaveResult>;
  /** Runs when the files are stored, before the entry is written. */
  contentFinalize?: Hook<ContentFinalizeEvent, FinalizeResult>;
  fontsPreSave?: Hook<FontsPreSaveEvent, PreSaveResult>;
  fontsFinalize?: Hook<FontsFinalizeEvent, FinalizeResult>;
}

/** The value of `verstka.config` in `config/plugins`. */
export interface VerstkaConfig extends Partial<Omit<Settings, 'rules'>> {
  rules?: Partial<Rules>;
  hooks?: VerstkaHooks;
}
