import { host, type EntryForm } from '../host';
import { useOpenedEditors } from './editor-tabs';
import { findFields, locate, targetKey } from './form-fields';
import { useArticle } from './use-article';
import { useBlankStandIns } from './use-blank';

function Watcher({ form, path }: { form: EntryForm; path: string }) {
  useArticle(form, path);
  return null;
}

/** Looks after the fields of collapsed blocks, whose inputs are not rendered. It shows nothing. */
export function FormKeeper() {
  const form = host.useEntryForm();
  const fields = findFields(form, []).filter(({ custom }) => custom);
  const wasOpened = useOpenedEditors();
  useBlankStandIns(form, fields);

  return (
    <>
      {fields.map(({ path }) => {
        const inBlock = path.includes('.');
        const target = inBlock && locate(form.contentType, form.saved, form.values, path)?.target;
        if (!target || !wasOpened(target)) return null;
        return <Watcher key={targetKey(target)} form={form} path={path} />;
      })}
    </>
  );
}
