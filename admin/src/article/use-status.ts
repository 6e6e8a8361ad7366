import { useEffect, useRef } from 'react';

import type { ArticleStatus } from '../../../contracts/article';
import type { FieldTarget } from '../../../contracts/references';
import { api } from '../api';
import { useRefreshing } from '../use-refreshing';
import { useResource } from '../use-resource';
import { pollInterval, useOpenedEditors } from './editor-tabs';
import { targetKey } from './form-fields';

export function useOverview() {
  return useResource('overview', api.overview).data;
}

/** The server's view of a field. `entryVersion` changes when the form saves or reloads the entry. */
export function useStatus(target: FieldTarget | null, entryVersion: string) {
  const key = target && `status ${targetKey(target)}`;
  const state = useResource<ArticleStatus>(key, () => api.status(target as FieldTarget));
  const { resource } = state;
  const wasOpened = useOpenedEditors();
  const opened = target !== null && wasOpened(target);

  const loadedFor = useRef({ key, entryVersion });
  useEffect(() => {
    const before = loadedFor.current;
    loadedFor.current = { key, entryVersion };
    if (key && key === before.key && entryVersion !== before.entryVersion) void resource.refresh();
  }, [resource, key, entryVersion]);

  useRefreshing(target && resource, opened ? () => pollInterval(target) : undefined);

  return state;
}
