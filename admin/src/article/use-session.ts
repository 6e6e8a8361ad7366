import type { FieldTarget } from '../../../contracts/references';
import { api } from '../api';
import { host } from '../host';
import { useText } from '../i18n';

/** Asks for an editor link, and warns if the article will open without some of its files. */
export function useSession(): (target: FieldTarget) => Promise<string> {
  const { t, names } = useText();
  const notify = host.useNotify();
  return async (target) => {
    const { url, lackingFiles } = await api.openSession(target);
    if (lackingFiles) {
      const message = t('editor.lackingFiles', { names: names(lackingFiles) });
      notify({ type: 'danger', message, blockTransition: true });
    }
    return url;
  };
}
