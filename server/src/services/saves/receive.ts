import type { ActivityEntry } from '../../../../contracts/activity';
import { transaction } from '../../host';
import { CallbackAuthError, SignatureError, toErrorAnswer, VerstkaError } from '../../sdk';
import type { CallbackRequest, HttpAnswer } from '../../sdk';
import { clientFor } from '../settings/connection';
import { PluginError } from '../../platform/errors';
import { log, safeCause, withoutSecrets } from '../../platform/log';
import { UploadBatch } from '../media/upload-batch';
import type { Plugin } from '../../platform/plugin';
import { describeActivity, recordActivity, takeRetry } from '../activity/entries';
import { saveArticle } from './article';
import type { Attempt } from './attempt';
import { countBadSignature } from '../activity/bad-signatures';
import { saveFonts } from './fonts';

type Start = Pick<Attempt, 'plugin' | 'settings' | 'client' | 'callback' | 'sequence'>;

function errorAnswer(plugin: Plugin, error: unknown): HttpAnswer {
  if (error instanceof VerstkaError) return toErrorAnswer(error);
  const cause = safeCause(plugin, error);
  return toErrorAnswer(new VerstkaError(`Strapi could not record the save: ${cause}`));
}

async function answerTo(attempt: Attempt, authorize: () => void): Promise<HttpAnswer> {
  const { plugin, client, callback } = attempt;
  try {
    authorize();
    const body = await (callback.kind === 'fonts' ? saveFonts(attempt) : saveArticle(attempt));
    return { status: 200, body };
  } catch (error) {
    const isRefusal =
      error instanceof PluginError && !['hook_failed', 'not_stored'].includes(error.code);
    attempt.outcome = isRefusal || error instanceof CallbackAuthError ? 'refused' : 'failed';
    if (!(error instanceof PluginError)) return errorAnswer(plugin, error);
    return { status: 200, body: client.refuse(callback, error.message) };
  } finally {
    await attempt.uploads.dispose();
  }
}

const CLEAN_SAVE = /^(Fonts s|S)aved successfully$/;

/** Runs a verified callback and logs it. */
async function run(start: Start, authorize: () => void = () => {}) {
  const { plugin, callback } = start;
  const startedAt = performance.now();
  const { user_email: email } = callback.metadata;
  const attempt: Attempt = {
    ...start,
    uploads: new UploadBatch(plugin),
    outcome: null,
    material: null,
    editor: typeof email === 'string' ? email : null,
    bytes: 0,
  };
  const answer = await answerTo(attempt, authorize);
  const message = 'rc' in answer.body ? answer.body.rm : answer.body.message;
  const reason = CLEAN_SAVE.test(message) ? null : withoutSecrets(plugin, message);
  const outcome = attempt.outcome ?? 'refused';
  if (reason) {
    const subject =
      callback.kind === 'fonts' ? 'Fonts' : `Material ${attempt.material ?? 'unknown'}`;
    log(plugin, outcome === 'failed' ? 'error' : 'warn', `${subject}, ${outcome}: ${reason}`);
  }
  const { sequence, material, editor, bytes, uploads } = attempt;
  const durationMs = Math.round(performance.now() - startedAt);
  const report = {
    callback,
    sequence,
    material,
    editor,
    bytes,
    outcome,
    reason,
    durationMs,
    ...uploads.counts,
  };
  // The answer must say what happened to the save, even when the log cannot.
  const logged = await transaction(plugin.strapi, () => recordActivity(plugin, report)).catch(
    (error: unknown) =>
      log(plugin, 'error', 'A callback could not be added to the activity log', error),
  );
  return { answer, logged };
}

export async function receiveCallback(
  plugin: Plugin,
  request: CallbackRequest,
  kind?: 'fonts',
): Promise<HttpAnswer> {
  try {
    const settings = await plugin.settings.read();
    const client = clientFor(settings);
    const callback = client.verifyCallback(request, kind);
    const start = { plugin, settings, client, callback, sequence: null };
    return (await run(start, () => client.checkAuthorization(callback, request.headers))).answer;
  } catch (error) {
    if (error instanceof PluginError) return toErrorAnswer(new VerstkaError(error.message));
    // Anyone can send a bad signature, so those are counted and cannot flood the log.
    if (error instanceof SignatureError) await countBadSignature(plugin);
    else log(plugin, 'error', 'A callback could not be read', error);
    return errorAnswer(plugin, error);
  }
}

/** The stored callback goes through every check again, the signature included. */
export async function retryCallback(plugin: Plugin, id: string): Promise<ActivityEntry> {
  const settings = await plugin.settings.read();
  const client = clientFor(settings);
  const { callback, sequence } = await takeRetry(plugin, id, settings);
  const { logged } = await run({ plugin, settings, client, callback, sequence });
  if (!logged) throw new Error('The retry ran, but could not be added to the activity log.');
  return (await describeActivity(plugin, [logged]))[0];
}
