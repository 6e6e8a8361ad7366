import { useEffect, useRef } from 'react';

import type { ArticleStatus } from '../../../contracts/article';
import type { FieldTarget } from '../../../contracts/references';
import { api } from '../api';
import { useEvent } from '../use-event';
import { useResource } from '../use-resource';
import { pollInterval, useOpenedEditors } from './editor-tabs';
import { targetKey } from './form-fields';

const TICK_MS = 500;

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

  const interval = useEvent(() => (target ? pollInterval(target) : Infinity));
  useEffect(() => {
    if (!key) return undefined;
    const refreshAfter = (milliseconds: number): void => {
      if (!document.hidden) resource.refreshIfOlderThan(milliseconds);
    };
    const onReturn = (): void => refreshAfter(TICK_MS);
    const timer = opened ? setInterval(() => refreshAfter(interval()), TICK_MS) : undefined;
    window.addEventListener('focus', onReturn);
    document.addEventListener('visibilitychange', onReturn);
    return () => {
      clearInterval(timer);
      window.removeEventListener('focus', onReturn);
      document.removeEventListener('visibilitychange', onReturn);
    };
  }, [resource, key, opened, interval]);

  return state;
}
