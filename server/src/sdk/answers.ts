import { listNames } from './messages';
import type { Config } from './options';
import { createRedactor, redactJson } from './secrets';
import type {
  FinalizeResult,
  JsonObject,
  PreSaveResult,
  SaveAnswer,
  VerifiedCallback,
} from './types';

/** Shorter parts of a download URL are words such as `download`, not tokens. */
const MIN_TOKEN_LENGTH = 12;

export function refusal({ kind, fonts = {} }: VerifiedCallback, reason?: string): SaveAnswer {
  return { rc: 0, rm: reason || 'Operation rejected', data: kind === 'fonts' ? { fonts } : {} };
}

/** The answer to a save that its pre-save hook refused; undefined if the hook allowed it. */
export function refusalOf(
  callback: VerifiedCallback,
  result: PreSaveResult,
): SaveAnswer | undefined {
  const verdict = typeof result === 'object' && result ? result : { allow: result !== false };
  return verdict.allow ? undefined : refusal(callback, verdict.reason);
}

interface Success<Override> {
  message: string;
  missingFiles: string[];
  data: (override: Partial<Override>) => JsonObject;
}

export function finalAnswer<Override>(
  result: FinalizeResult<Override>,
  { message, missingFiles, data }: Success<Override>,
): SaveAnswer {
  const outcome = typeof result === 'object' && result ? result : undefined;
  if (result === false || (outcome && !outcome.success)) {
    return { rc: 0, rm: outcome?.message || 'Operation failed', data: {} };
  }
  const rm = outcome?.message || message;
  return {
    rc: 1,
    rm: missingFiles.length
      ? `${rm.replace(/\.$/, '')}. Missing files: ${listNames(missingFiles)}`
      : rm,
    data: data(outcome ?? {}),
  };
}

export function withDebugInfo(
  config: Config,
  { kind, materialId, contentUrl, signature, metadata }: VerifiedCallback,
  answer: SaveAnswer,
): SaveAnswer {
  if (!config.debug) return answer;
  const url = URL.canParse(contentUrl) ? new URL(contentUrl) : undefined;
  const segments = url?.pathname.split('/') ?? [];
  const tokens = [...segments, ...(url?.searchParams.values() ?? [])].filter(
    (part) => part.length >= MIN_TOKEN_LENGTH,
  );
  const secrets = [signature, contentUrl, ...segments.slice(-1), ...tokens];
  const debugInfo = {
    event: kind === 'fonts' ? 'site_fonts_updated' : 'article_saved',
    material_id: materialId,
    content_origin: url?.origin ?? null,
    metadata: redactJson(metadata, createRedactor(config, metadata, secrets)),
  };
  return { ...answer, data: { ...answer.data, debug_info: debugInfo } };
}
