import { useEffect, useMemo, useSyncExternalStore } from 'react';

import { Resource, type ResourceState } from './resource';
import { useEvent } from './use-event';

const resources = new Map<string, Resource<unknown>>();

function resourceFor<Data>(key: string, load: () => Promise<Data>): Resource<Data> {
  if (!resources.has(key)) resources.set(key, new Resource<unknown>(load));
  return resources.get(key) as unknown as Resource<Data>;
}

/** Loads on mount, once for all components with the same key. A null key loads nothing. */
export function useResource<Data>(
  key: string | null,
  load: () => Promise<Data>,
): ResourceState<Data> & { resource: Resource<Data> } {
  const loadLatest = useEvent(load);
  const resource = useMemo(
    () => (key === null ? new Resource(loadLatest) : resourceFor(key, loadLatest)),
    [key, loadLatest],
  );
  const state = useSyncExternalStore(resource.subscribe, () => resource.state);

  // The component that made the resource may be gone, or be showing something else by now.
  useEffect(() => {
    resource.load = load;
  });
  useEffect(() => {
    if (key !== null) resource.refreshIfOlderThan(1000);
  }, [key, resource]);

  return { ...state, resource };
}
