import { host } from '../host';
import { useText } from '../i18n';
import { Columns } from '../ui/layout';
import type { Draft } from './draft';
import type { SettingsForm } from './use-settings-form';

export function CallbackAuth({ form }: { form: SettingsForm }) {
  const { t } = useText();
  const { Checkbox, TextField } = host.kit;
  const { disabled, lock, error } = form.describe('callbackAuth');
  const auth = form.draft.callbackAuth;
  const state = form.settings.secrets.callbackAuth;
  const change = (part: Partial<Draft['callbackAuth']>): void =>
    form.change('callbackAuth', { ...auth, ...part });
  const unreadable = state === 'unreadable' && !auth.user && !auth.remove;

  return (
    <>
      <Columns>
        <TextField
          name="callbackAuth.user"
          label={t('auth.user')}
          hint={lock ?? t('auth.user.hint')}
          placeholder={state === 'set' ? t(disabled ? 'secret.hidden' : 'secret.set') : undefined}
          error={error ?? (unreadable ? t('secret.unreadable') : undefined)}
          disabled={disabled || auth.remove}
          value={auth.user}
          onChange={(user) => change({ user })}
        />
        <TextField
          name="callbackAuth.password"
          label={t('auth.password')}
          hint={lock ?? t('auth.password.hint')}
          secret
          disabled={disabled || auth.remove}
          value={auth.password}
          onChange={(password) => change({ password })}
        />
      </Columns>
      {state !== 'missing' && !disabled && (
        <Checkbox
          name="callbackAuth.remove"
          label={t('auth.remove')}
          value={auth.remove}
          onChange={(remove) => change({ remove })}
        />
      )}
    </>
  );
}
