/** A typed list of listeners. `on` returns the function that removes the listener. */
export class Emitter<Event = void> {
  private readonly listeners = new Set<(event: Event) => void>();

  on(listener: (event: Event) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  emit(event: Event): void {
    // A copy, because a listener may add or remove listeners.
    for (const listener of Array.from(this.listeners)) listener(event);
  }
}
