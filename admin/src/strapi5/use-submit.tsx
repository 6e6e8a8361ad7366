import type {
  ContentManagerPlugin,
  DocumentActionComponent,
  DocumentActionProps,
} from '@strapi/content-manager/strapi-admin';
import { useForm, useStrapiApp } from '@strapi/strapi/admin';
import { useEffect, useState, type SyntheticEvent } from 'react';

import type { EntryForm } from '../host';
import { useEvent } from '../use-event';

interface Run {
  action: DocumentActionComponent;
  started: boolean;
  onDone(): void;
}

/** An action is a hook that also binds Ctrl+S, so it is mounted only for as long as it runs. */
function RunAction({ run, props }: { run: Run; props: DocumentActionProps }) {
  const description = run.action(props);
  // Read here, as the action reads it: the form's state reaches its readers a render late.
  const modified = useForm('Verstka', (form) => form.modified);
  useEffect(() => {
    if (run.started || !modified) return;
    run.started = true;
    void Promise.resolve(description?.onClick?.({} as SyntheticEvent)).then(run.onDone, run.onDone);
  });
  return null;
}

/** Runs the content manager's own Save, with its validation, relations and hidden fields. */
export function useSubmit(props: DocumentActionProps): Pick<EntryForm, 'submit' | 'submitter'> {
  const plugins = useStrapiApp('Verstka', (app) => app.plugins);
  const { modified, values, setValues } = useForm('Verstka', (form) => form);
  const [run, setRun] = useState<Run | null>(null);

  const submit = useEvent(async () => {
    const apis = plugins['content-manager'].apis as ContentManagerPlugin['config']['apis'];
    const action = apis.getDocumentActions().find(({ type }) => type === 'update');
    if (!action) return;
    // Save skips an untouched form, even a new one. An undefined key is a change that is not sent.
    if (!modified) setValues({ ...values, [`verstka${Date.now()}`]: undefined });
    await new Promise<void>((onDone) => setRun({ action, started: false, onDone }));
    setRun(null);
  });

  return { submit, submitter: run && <RunAction run={run} props={props} /> };
}
