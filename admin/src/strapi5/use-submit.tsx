import type {
  ContentManagerPlugin,
  DocumentActionComponent,
  DocumentActionProps,
} from '@strapi/content-manager/strapi-admin';
import { useForm, useStrapiApp } from '@strapi/strapi/admin';
import { useEffect, useRef, useState, type SyntheticEvent } from 'react';

import type { EntryForm } from '../host';

interface RunActionProps {
  action: DocumentActionComponent;
  props: DocumentActionProps;
  onDone(): void;
}

/** An action is a hook that also binds Ctrl+S, so it is mounted only for as long as it runs. */
function RunAction({ action, props, onDone }: RunActionProps) {
  const description = action(props);
  const started = useRef(false);
  useEffect(() => {
    if (started.current) return;
    started.current = true;
    void Promise.resolve(description?.onClick?.({} as SyntheticEvent)).then(onDone, onDone);
  });
  return null;
}

/** Runs the content manager's own Save, with its validation, relations and hidden fields. */
export function useSubmit(props: DocumentActionProps): Pick<EntryForm, 'submit' | 'submitter'> {
  const plugins = useStrapiApp('Verstka', (app) => app.plugins);
  const { modified, values, setValues } = useForm('Verstka', (form) => form);
  const [running, setRunning] = useState<Omit<RunActionProps, 'props'> | null>(null);

  function submit(): Promise<void> {
    const apis = plugins['content-manager'].apis as ContentManagerPlugin['config']['apis'];
    const action = apis.getDocumentActions().find(({ type }) => type === 'update');
    if (!action) return Promise.resolve();
    // Save skips an untouched form, even a new one. An undefined key counts as a change and is not sent.
    if (!modified) setValues({ ...values, verstkaTouched: undefined });
    return new Promise<void>((onDone) => setRunning({ action, onDone })).then(() =>
      setRunning(null),
    );
  }

  return { submit, submitter: running && <RunAction {...running} props={props} /> };
}
