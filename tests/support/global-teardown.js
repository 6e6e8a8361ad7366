import { stopAll } from './app/pool';

export default () => stopAll({ keepShared: false });
