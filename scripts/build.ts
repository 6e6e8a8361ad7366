import { buildCode, buildTypes } from './bundle';

buildCode()
  .then(buildTypes)
  .catch((error: Error) => {
    console.error(error.message);
    process.exitCode = 1;
  });
