import type { ActivityEntry } from '../../../../contracts/activity';
import type { ErrorCode } from '../../../../contracts/errors';
import { because, describeReasons } from '../../../../contracts/reasons';
import type { Admin } from '../../platform/admins';
import { PluginError } from '../../platform/errors';
import { log, reasonFor } from '../../platform/log';
import type { Plugin } from '../../platform/plugin';
import {
  CallbackAuthError,
  SignatureError,
  toErrorAnswer,
  VerstkaError,
  type CallbackRequest,
  type HttpAnswer,
} from '../../sdk';
import { countBadSignature } from '../activity/bad-signatures';
import { describeActivity, takeRetry } from '../activity/entries';
import { ActivityRecord } from '../activity/record';
import { emailOfToken } from '../editing/editor-token';
import { UploadBatch } from '../media/upload-batch';
import { clientFor } from '../settings/connection';
import { saveArticle } from './article';
import { reportOf, type Attempt } from './attempt';
import { saveFonts } from './fonts';

type Start = Pick<Attempt, 'plugin' | 'settings' | 'client' | 'callback' | 'sequence'>;

const toVerstkaError = (plugin: Plugin, error: unknown): VerstkaError =>
  error instanceof VerstkaError
    ? error
    : new VerstkaError(because('not_recorded', { cause: reasonFor(plugin, error) }));

/** The plugin's errors that are a breakdown. All others say no on purpose. */
const BREAKDOWNS: ErrorCode[] = ['hook_failed', 'not_stored'];

async function answerTo(attempt: Attempt, authorize: () => void): Promise<HttpAnswer> {
  const { plugin, client, callback } = attempt;
  const isFonts = callback.kind === 'fonts';
  try {
    attempt.editor = await emailOfToken(plugin, callback.metadata.timeLimitedAuthToken);
    authorize();
    const body = await (isFonts ? saveFonts(attempt) : saveArticle(attempt));
    if (attempt.reasons.length === 0) return { status: 200, body };
    if (body.rc === 1) attempt.reasons.unshift(because(isFonts ? 'fonts_saved' : 'saved'));
    return { status: 200, body: { ...body, rm: describeReasons(attempt.reasons) } };
  } catch (error) {
    if (error instanceof PluginError) {
      attempt.outcome = BREAKDOWNS.includes(error.code) ? 'failed' : 'refused';
      attempt.reasons = [error.why];
      return { status: 200, body: client.refuse(callback, error.message) };
    }
    const failure = toVerstkaError(plugin, error);
    attempt.outcome = error instanceof CallbackAuthError ? 'refused' : 'failed';
    attempt.reasons = [failure.why];
    return toErrorAnswer(failure);
  } finally {
    await attempt.uploads.dispose();
  }
}

/** Runs a verified callback and logs it. */
async function run(start: Start, authorize: () => void = () => {}) {
  const attempt: Attempt = {
    ...start,
    uploads: new UploadBatch(start.plugin),
    activity: new ActivityRecord(start.plugin),
    startedAt: performance.now(),
    outcome: 'refused',
    reasons: [],
    material: null,
    editor: null,
    bytes: 0,
  };
  const answer = await answerTo(attempt, authorize);
  return { answer, logged: await attempt.activity.end(reportOf(attempt)) };
}

export async function receiveCallback(
  plugin: Plugin,
  request: CallbackRequest,
  kind?: 'fonts',
): Promise<HttpAnswer> {
  try {
    const settings = await plugin.settings.read();
    const client = clientFor(plugin, settings);
    const callback = client.verifyCallback(request, kind);
    const start = { plugin, settings, client, callback, sequence: null };
    return (await run(start, () => client.checkAuthorization(callback, request.headers))).answer;
  } catch (error) {
    if (error instanceof PluginError) return toErrorAnswer(new VerstkaError(error.message));
    // Anyone can send a bad signature, so those are counted and cannot flood the log.
    if (error instanceof SignatureError) await countBadSignature(plugin);
    else log(plugin, 'error', 'A callback could not be read', error);
    return toErrorAnswer(toVerstkaError(plugin, error));
  }
}

/** The stored callback goes through every check again, the signature included. */
export async function retryCallback(
  plugin: Plugin,
  admin: Admin,
  id: string,
): Promise<ActivityEntry> {
  const settings = await plugin.settings.read();
  const client = clientFor(plugin, settings);
  const { callback, sequence } = await takeRetry(plugin, id, settings);
  const { logged } = await run({ plugin, settings, client, callback, sequence });
  if (!logged) throw new Error('The retry ran, but could not be added to the activity log.');
  return (await describeActivity(plugin, admin, [logged]))[0];
}
