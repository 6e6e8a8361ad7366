import { useText } from '../i18n';
import { Notice } from '../ui/Notice';
import { Section } from '../ui/Section';
import { Address } from './Address';
import { ConnectionTester, type TesterProps } from './ConnectionTester';
import { SettingInputs } from './SettingInput';

export function Connection({ form, onResult }: TesterProps) {
  const { t } = useText();
  const { settings } = form;
  return (
    <Section title={t('section.connection')} description={t('section.connection.hint')}>
      <SettingInputs form={form} names={['apiKey', 'apiSecret', 'publicUrl']} />
      <Address label={t('callback')} hint={t('callback.hint')} url={settings.callbackUrl} />
      {settings.callbackWarnings.map((warning) => (
        <Notice key={warning} tone="warning">
          {t(`callback.${warning}`)}
        </Notice>
      ))}
      <ConnectionTester form={form} onResult={onResult} editor="current" />
    </Section>
  );
}
