import type { NamedFolder } from '../folders/folder-names.js';
import type { Services } from '../services.js';
import type { PipeOptions } from './piping.js';

/** What a prompt offers again the next time. None of it is stored. */
export interface LastAnswers {
  saveFolder?: NamedFolder;
  pipeCommand?: string;
  pipeOptions?: PipeOptions;
}

const ANSWERS = new WeakMap<object, LastAnswers>();

export function lastAnswers({ openFolders }: Pick<Services, 'openFolders'>): LastAnswers {
  const answers = ANSWERS.get(openFolders) ?? {};
  ANSWERS.set(openFolders, answers);
  return answers;
}
