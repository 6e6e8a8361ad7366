export { cutSimpleHtml } from './cut-html';
export { cutText } from './cut-text';
export { describeArticle, describeArticles } from './describe';
export type { ArticleDescription, ArticleHeading, ArticlePicture } from './types';
