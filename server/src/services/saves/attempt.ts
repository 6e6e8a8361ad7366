import type { Outcome } from '../../../../contracts/activity';
import type { Settings } from '../../../../contracts/settings';
import type { FinalizeResult, VerifiedCallback, VerstkaClient } from '../../sdk';
import type { UploadBatch } from '../media/upload-batch';
import type { Plugin } from '../../platform/plugin';

/** One run of a verified callback. The steps fill in what the activity log shows. */
export interface Attempt {
  plugin: Plugin;
  settings: Settings;
  client: VerstkaClient;
  callback: VerifiedCallback;
  uploads: UploadBatch;
  /** Taken on arrival and kept by a retry, so that a late finish never passes for a newer save. */
  sequence: number | null;
  outcome: Outcome | null;
  material: string | null;
  editor: string | null;
  bytes: number;
}

export const isFailure = (result: FinalizeResult): boolean =>
  result === false || (typeof result === 'object' && result !== null && !result.success);
