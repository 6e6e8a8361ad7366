import { CLIENT_VERSION, MIB } from './defaults';
import {
  type ApiFailure,
  MetadataJsonError,
  systemCode,
  VerstkaApiError,
  VerstkaError,
  VmsJsonError,
} from './errors';
import { readText, send, timeoutSignal, toSecureUrl } from './http';
import { isBlank, toJsonObject } from './json';
import type { Config } from './options';
import { createRedactor } from './secrets';
import { sign, SIGNATURE_HEADER } from './signature';
import type { EditorRequest, JsonObject, Metadata } from './types';

const EXCERPT_LENGTH = 200;

const ADVICE: Record<ApiFailure, string> = {
  wrong_keys: 'Verstka did not accept the API key and secret',
  host_not_allowed: "The callback URL's host is not allowed for this API key",
  unreachable: 'Verstka cannot be reached',
  failed: 'Verstka could not open the editor',
};

function failureOf(status: number, body: string): ApiFailure {
  if (status === 403 && /not allowed/i.test(body)) return 'host_not_allowed';
  if (status === 401 || status === 403) return 'wrong_keys';
  return [502, 503, 504].includes(status) ? 'unreachable' : 'failed';
}

function sessionMetadata({ callbackAuth }: Config, given: EditorRequest['metadata']): Metadata {
  const metadata = isBlank(given) ? {} : toJsonObject(given, 'metadata', MetadataJsonError);
  metadata.version ??= CLIENT_VERSION;
  if (callbackAuth) {
    metadata.webhook_auth_user = callbackAuth.user;
    metadata.webhook_auth_password = callbackAuth.password || undefined;
  }
  return metadata;
}

async function openSession(config: Config, payload: JsonObject, signature: string) {
  const url = new URL(config.apiUrl);
  url.pathname = `${url.pathname.replace(/\/+$/, '')}/session/open`;
  const headers = {
    'Content-Type': 'application/json',
    Accept: 'application/json',
    [SIGNATURE_HEADER]: signature,
  };
  const signal = timeoutSignal(config.requestTimeout);
  try {
    const response = await send(
      url,
      { method: 'POST', headers, signal, agent: config.agent },
      JSON.stringify(payload),
    );
    const { text } = await readText(response, MIB);
    return { status: response.statusCode ?? 0, text };
  } catch (cause) {
    const why = signal.aborted
      ? `no answer within ${config.requestTimeout} s`
      : (systemCode(cause) ?? 'network error');
    throw new VerstkaApiError(`${ADVICE.unreachable} (${why}).`, { reason: 'unreachable', cause });
  }
}

export async function requestEditorUrl(config: Config, request: EditorRequest): Promise<string> {
  const materialId = String(request.materialId ?? '');
  if (!materialId.trim()) throw new VerstkaError('materialId is empty.');
  if (!URL.canParse(config.callbackUrl)) {
    throw new VerstkaError('callbackUrl must be an absolute URL.');
  }
  const metadata = sessionMetadata(config, request.metadata);
  const signature = sign(config.apiSecret, materialId, config.callbackUrl);
  const payload = {
    api_key: config.apiKey,
    callback_url: config.callbackUrl,
    material_id: materialId,
    metadata,
    vms_json: isBlank(request.vmsJson)
      ? undefined
      : toJsonObject(request.vmsJson, 'vms_json', VmsJsonError),
  };

  const { status, text } = await openSession(config, payload, signature);
  if (status !== 200) {
    const reason = failureOf(status, text);
    const excerpt = createRedactor(config, metadata, [signature])(text)
      .replace(/[\s\p{Cc}]+/gu, ' ')
      .trim()
      .slice(0, EXCERPT_LENGTH);
    const detail = excerpt ? `status ${status}: ${excerpt}` : `status ${status}`;
    throw new VerstkaApiError(`${ADVICE[reason]} (${detail}).`, { reason, status });
  }
  const { url } = toJsonObject(text, "Verstka's answer", VerstkaApiError);
  if (!toSecureUrl(url, config.apiUrl)) {
    throw new VerstkaApiError("Verstka's answer has no HTTPS editor URL.");
  }
  return String(url);
}
