import { serverLabel } from '../../auth/parse-server.js';
import type { LoginPrompter } from '../../auth/passwords.js';
import type { Ui } from '../shell/ui.js';
import { askText } from './ask-text.js';

export function screenLogin(ui: Ui): LoginPrompter {
  return {
    refused: (server, user) => ui.alert(`${serverLabel(server)} refused the password for ${user}`),
    async askUser(server, suggested, signal) {
      const answer = await askText(ui, {
        label: `HOST: ${serverLabel(server)}  ENTER LOGIN NAME [${suggested}] :`,
        about:
          'Your user name on this server. Add /user=NAME to the server in your pinerc and it is not asked.',
        signal,
      });
      return answer === '' ? suggested : answer;
    },
    askPassword(server, user, signal) {
      return askText(ui, {
        label: `HOST: ${serverLabel(server)}  USER: ${user}  ENTER PASSWORD:`,
        about:
          'The password is kept in memory until you quit. Set password-command in your pinerc and it is not asked.',
        isSecret: true,
        signal,
      });
    },
  };
}
