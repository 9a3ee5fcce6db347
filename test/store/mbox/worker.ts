import { doJob } from './job.js';

process.stdout.write((await doJob(JSON.parse(process.argv[2]))).outcome);
