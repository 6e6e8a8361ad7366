import type { Editor } from '../../../../contracts/editors';
import type { Settings } from '../../../../contracts/settings';
import type { Plugin } from '../../platform/plugin';
import {
  toErrorAnswer,
  type ArticleHandlers,
  type FirstEditorCallback,
  type HttpAnswer,
  type SaveAnswer,
  type VerifiedCallback,
} from '../../sdk';
import { toFirstEditorAnswer } from '../../sdk/first/client';
import { isFromFirstEditor } from '../activity/retries';
import { invalidToken, readToken } from '../editing/editor-token';
import { clientFor, firstClientFor } from '../settings/connection';

/** All that differs between the two editors, once a callback is verified. */
export interface Channel {
  editor: Editor;
  /** The material that the signature stands for. Nothing else has a say in where the save goes. */
  material: string;
  saveArticle(handlers: ArticleHandlers): Promise<SaveAnswer>;
  refuse(reason: string): SaveAnswer;
  answerError(error: unknown): HttpAnswer;
}

function firstChannel(plugin: Plugin, settings: Settings, callback: FirstEditorCallback): Channel {
  const client = firstClientFor(plugin, settings);
  const token = readToken(plugin, callback.metadata.timeLimitedAuthToken);
  if (!token?.editor) throw invalidToken();
  return {
    editor: token.editor,
    material: token.material,
    saveArticle: (handlers) => client.saveArticle(callback, handlers),
    refuse: (reason) => client.refuse(callback, reason),
    answerError: toFirstEditorAnswer,
  };
}

export function channelOf(plugin: Plugin, settings: Settings, callback: VerifiedCallback): Channel {
  if (isFromFirstEditor(callback)) return firstChannel(plugin, settings, callback);
  const client = clientFor(plugin, settings);
  return {
    editor: 'current',
    material: callback.materialId,
    saveArticle: (handlers) => client.saveArticle(callback, handlers),
    refuse: (reason) => client.refuse(callback, reason),
    answerError: toErrorAnswer,
  };
}
