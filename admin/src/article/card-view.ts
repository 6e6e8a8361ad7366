import type { ArticleStatus } from '../../../contracts/article';
import type { Article } from './use-article';
import type { Editor } from './use-editor';

/** What the parts of an article's card are given. */
export interface CardView {
  article: Article;
  editor: Editor;
  editable: boolean;
  opensIn: ArticleStatus['editor'];
  configured: boolean;
  saveMode: ArticleStatus['saveMode'];
}
