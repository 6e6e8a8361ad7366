import activity from './activity';
import article from './article';
import callback from './callback';
import preview from './preview';
import settings from './settings';
import site from './site';

export default { activity, article, callback, preview, settings, site };
