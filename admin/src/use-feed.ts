import { useEffect, useMemo, useSyncExternalStore } from 'react';

import { Feed, type FeedState } from './feed';
import { useEvent } from './use-event';

const feeds = new Map<string, Feed<unknown>>();

function feedFor<Data>(key: string, load: () => Promise<Data>): Feed<Data> {
  if (!feeds.has(key)) feeds.set(key, new Feed<unknown>(load));
  return feeds.get(key) as unknown as Feed<Data>;
}

/** Loads on mount, once for all components with the same key. A null key loads nothing. */
export function useFeed<Data>(
  key: string | null,
  load: () => Promise<Data>,
): FeedState<Data> & { feed: Feed<Data> } {
  const loadLatest = useEvent(load);
  const feed = useMemo(
    () => (key === null ? new Feed(loadLatest) : feedFor(key, loadLatest)),
    [key, loadLatest],
  );
  const state = useSyncExternalStore(feed.subscribe, () => feed.state);

  // The component that made the feed may be gone, or be showing something else by now.
  useEffect(() => {
    feed.load = load;
  });
  useEffect(() => {
    if (key !== null) feed.refreshIfOlderThan(1000);
  }, [key, feed]);

  return { ...state, feed };
}
