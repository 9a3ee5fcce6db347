/** Each step is a pattern to wait for, a key's name, or text to type. */
export async function play(pine, ...steps) {
  for (const step of steps) {
    if (step instanceof RegExp) await pine.waitFor(step);
    else if (/^(\^.|Return|Tab|Home|End|Down|Right)$/.test(step)) pine.press(step);
    else pine.type(step);
  }
}
