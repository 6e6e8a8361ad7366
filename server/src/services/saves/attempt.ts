import type { Outcome } from '../../../../contracts/activity';
import { because, toReason, type Reason } from '../../../../contracts/reasons';
import type { Settings } from '../../../../contracts/settings';
import type { Plugin } from '../../platform/plugin';
import { VerstkaError } from '../../sdk';
import type { FinalizeResult, PreSaveResult, VerifiedCallback, VerstkaClient } from '../../sdk';
import type { ActivityRecord } from '../activity/record';
import { type CallbackReport } from '../activity/record';
import type { UploadBatch } from '../media/upload-batch';
import { isStopping } from './shutdown';

/** One run of a verified callback. The steps fill in what the activity log shows. */
export interface Attempt {
  plugin: Plugin;
  settings: Settings;
  client: VerstkaClient;
  callback: VerifiedCallback;
  uploads: UploadBatch;
  activity: ActivityRecord;
  startedAt: number;
  /** Taken on arrival and kept by a retry, so that a late finish never passes for a newer save. */
  sequence: number | null;
  outcome: Outcome;
  /** Why nothing was stored or, after a save, what there is to note. */
  reasons: Reason[];
  material: string | null;
  /** The email of the admin whose editor link this is. */
  editor: string | null;
  bytes: number;
}

export function reportOf(attempt: Attempt): CallbackReport {
  const { callback, sequence, material, editor, bytes, outcome, reasons, uploads } = attempt;
  const durationMs = Math.round(performance.now() - attempt.startedAt);
  return {
    callback,
    sequence,
    material,
    editor,
    bytes,
    outcome,
    reasons,
    durationMs,
    ...uploads.counts,
  };
}

/** Lets a save start, once it has its sequence number. From here on it can be retried, whatever happens. */
export async function admit(attempt: Attempt): Promise<void> {
  if (isStopping(attempt.plugin)) {
    throw Object.assign(new VerstkaError(because('stopping')), { status: 503 });
  }
  await attempt.activity.begin({
    ...reportOf(attempt),
    outcome: 'failed',
    reasons: [because('cut_off')],
  });
}

/** Call it last in the transaction that stores a save. */
export async function commitAttempt(attempt: Attempt, outcome: Outcome): Promise<void> {
  const reasons = [because('cut_off_after_commit')];
  await attempt.activity.update({ ...reportOf(attempt), outcome, reasons });
  await attempt.uploads.keep();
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
