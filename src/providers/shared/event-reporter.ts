import type { StackEvent } from '../contract/driver.js';

/** For a cloud whose events are worked out anew at each poll. It passes each on once, and never lets time run backwards. */
export class EventReporter {
  readonly reported: Set<string> = new Set();
  private latest = '';

  constructor(private readonly onEvent: (event: StackEvent) => void) {}

  report(events: readonly StackEvent[]): void {
    for (const event of events) {
      if (this.reported.has(event.eventId)) continue;
      this.reported.add(event.eventId);
      if (event.time > this.latest) this.latest = event.time;
      this.onEvent({ ...event, time: this.latest });
    }
  }
}
