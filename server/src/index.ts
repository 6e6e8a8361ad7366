import { bootstrap } from './bootstrap';
import contentTypes from './content-types';
import controllers from './controllers';
import { register } from './register';
import routes from './routes';
import services from './services';
import { fromConfig } from './services/settings/sources';
import { stopUpkeep } from './services/upkeep';

export default {
  register,
  bootstrap,
  destroy: stopUpkeep,
  // No defaults here: a value in the config must be told from the lack of one.
  config: { default: {}, validator: fromConfig },
  contentTypes,
  controllers,
  routes,
  services,
};
