import { Button } from '@strapi/design-system';
import { Play } from '@strapi/icons';
import { useEffect, useState } from 'react';

import type { EditorApi } from '../../../contracts/editors';
import type { ConnectionTest } from '../../../contracts/settings';
import { api } from '../api';
import { useText } from '../i18n';
import { Row } from '../ui/layout';
import { Notice } from '../ui/Notice';
import { useRequest } from '../use-request';
import type { SettingsForm } from './use-settings-form';

function TestResult({ result }: { result: ConnectionTest }) {
  const { t, explain } = useText();
  if (!result.ok) {
    const failure = { code: result.code ?? 'unexpected', message: result.message ?? '' } as const;
    return <Notice tone="danger">{explain(failure)}</Notice>;
  }
  const warned = result.callbackWarnings.length > 0;
  return (
    <Notice tone={warned ? 'info' : 'success'}>{t(warned ? 'test.okButWarned' : 'test.ok')}</Notice>
  );
}

export interface TesterProps {
  form: SettingsForm;
  /** Says whether the settings as they are saved have passed a test on this page. */
  onResult(hasPassed: boolean): void;
}

export function ConnectionTester({ form, onResult, editor }: TesterProps & { editor: EditorApi }) {
  const { t } = useText();
  const { busy, run } = useRequest();
  const [result, setResult] = useState<ConnectionTest | null>(null);
  const [testedSettings, setTestedSettings] = useState(form.settings);
  const { settings, modified } = form;

  // A result says nothing about settings that were saved after it.
  if (testedSettings !== settings) {
    setTestedSettings(settings);
    setResult(null);
  }

  useEffect(() => onResult(result?.ok === true), [onResult, result]);

  const test = (): Promise<void> =>
    run(async () => {
      setResult(null);
      if (!modified || (await form.save())) setResult(await api.testConnection(editor));
    });

  return (
    <>
      {form.canUpdate && (
        <Row>
          <Button variant="secondary" startIcon={<Play />} aria-busy={busy} onClick={test}>
            {t(busy ? 'test.running' : modified ? 'test.saveAndRun' : 'test.run')}
          </Button>
        </Row>
      )}
      {result && <TestResult result={result} />}
    </>
  );
}
