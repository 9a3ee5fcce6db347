// blessed's Screen imports widgets and tables that a bare cell grid never calls.
// They cost start-up time, and lead on to modules that are not installed.
export const trimBlessed = {
  name: 'trim-blessed',
  setup(build) {
    const unused = /blessed[\\/]lib[\\/](program|unicode|helpers|widgets[\\/](log|element|box))\.js$/;
    build.onLoad({ filter: unused }, () => ({ contents: '' }));
  },
};
