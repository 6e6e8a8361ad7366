import { useEffect, useRef } from 'react';

import type { ArticleStatus, Target } from '../../../contracts/article';
import { api } from '../api';
import { useEvent } from '../use-event';
import { useFeed } from '../use-feed';
import { pollInterval, useOpenedEditors } from './editor-tabs';
import { targetKey } from './form-fields';

const TICK_MS = 500;

export function useOverview() {
  return useFeed('overview', api.overview).data;
}

/** The server's view of a field. `entryVersion` changes when the form saves or reloads the entry. */
export function useStatus(target: Target | null, entryVersion: string) {
  const key = target && `status ${targetKey(target)}`;
  const state = useFeed<ArticleStatus>(key, () => api.status(target as Target));
  const { feed } = state;
  const wasOpened = useOpenedEditors();
  const opened = target !== null && wasOpened(target);

  const loadedFor = useRef({ key, entryVersion });
  useEffect(() => {
    const before = loadedFor.current;
    loadedFor.current = { key, entryVersion };
    if (key && key === before.key && entryVersion !== before.entryVersion) void feed.refresh();
  }, [feed, key, entryVersion]);

  const interval = useEvent(() => (target ? pollInterval(target) : Infinity));
  useEffect(() => {
    if (!key) return undefined;
    const refreshAfter = (milliseconds: number): void => {
      if (!document.hidden) feed.refreshIfOlderThan(milliseconds);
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
  }, [feed, key, opened, interval]);

  return state;
}
