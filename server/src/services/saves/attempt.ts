import type { Outcome } from '../../../../contracts/activity';
import { because, toReason, type Reason } from '../../../../contracts/reasons';
import type { Settings } from '../../../../contracts/settings';
import type { Plugin } from '../../platform/plugin';
import type { FinalizeResult, PreSaveResult, VerifiedCallback, VerstkaClient } from '../../sdk';
import type { UploadBatch } from '../media/upload-batch';

/** One run of a verified callback. The steps fill in what the activity log shows. */
export interface Attempt {
  plugin: Plugin;
  settings: Settings;
  client: VerstkaClient;
  callback: VerifiedCallback;
  uploads: UploadBatch;
  /** Taken on arrival and kept by a retry, so that a late finish never passes for a newer save. */
  sequence: number | null;
  outcome: Outcome;
  /** Why nothing was stored or, after a save, what there is to note. */
  reasons: Reason[];
  material: string | null;
  editor: string | null;
  bytes: number;
}

/** Notes a pre-save hook's refusal, and hands its result on to the SDK, which acts on it. */
export function notePreSave(attempt: Attempt, result: PreSaveResult): PreSaveResult {
  const verdict = typeof result === 'object' && result ? result : { allow: result !== false };
  if (!verdict.allow) attempt.reasons = [toReason(verdict.reason || because('hook_refused'))];
  return result;
}

/** Whether a finalize hook has failed the save. If so, its reason is noted. */
export function isVetoed(attempt: Attempt, result: FinalizeResult): boolean {
  const verdict = typeof result === 'object' && result ? result : { success: result !== false };
  if (verdict.success) return false;
  attempt.reasons = [toReason(verdict.message || because('hook_reported_failure'))];
  return true;
}
