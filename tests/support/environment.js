import { TestEnvironment } from 'jest-environment-node';
import * as pool from './app/pool';

/** Hands the run's pool of apps to each test file, and stops the apps that the file started. */
export default class StrapiEnvironment extends TestEnvironment {
  async setup() {
    await super.setup();
    this.global.strapiPool = pool;
  }

  async teardown() {
    await pool.stopAll({ keepShared: true });
    await super.teardown();
  }
}
