import type { Glance } from '../../../contracts/article';
import { parseStandIn } from '../../../contracts/stand-in';
import { api } from '../api';
import { useResource } from '../use-resource';
import { targetKey } from './form-fields';
import type { Article } from './use-article';

/** Loaded once for each revision. The field works without it, so a failure is not shown. */
export function useGlance({ form, target, status, value, needsSave }: Article): Glance | undefined {
  const isPublished = form.view === 'published';
  const revision = isPublished ? parseStandIn(value)?.revision : status?.revision?.id;
  const request =
    target && revision && !needsSave
      ? { ...target, status: isPublished ? ('published' as const) : undefined }
      : null;
  const key = request && `glance ${targetKey(request)} ${revision} ${status?.lostFiles.length}`;
  return useResource(key, () => api.glance(request as NonNullable<typeof request>)).data;
}
