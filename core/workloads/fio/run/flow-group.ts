import type { Timer } from '../../../engine/simulation';

export interface FlowMember {
  weight: number;
  requests: number;
  /** Set while it is ahead, and started when another has caught up a little. */
  wakeUp: Timer | null;
}

/** Jobs with one `flow_id`. Each waits while its share of their requests is above its share of their weights. */
export class FlowGroup {
  private members: FlowMember[] = [];
  private weight = 0;
  private requests = 0;

  join(weight: number): FlowMember {
    const member = { weight, requests: 0, wakeUp: null };
    this.members.push(member);
    this.weight += weight;
    return member;
  }

  leave(member: FlowMember): void {
    this.members = this.members.filter((other) => other !== member);
    this.weight -= member.weight;
    this.requests -= member.requests;
    this.wakeOthers();
  }

  isAhead(member: FlowMember): boolean {
    return member.requests * this.weight > member.weight * this.requests;
  }

  count(member: FlowMember): void {
    member.requests++;
    this.requests++;
    this.wakeOthers();
  }

  private wakeOthers(): void {
    for (let i = 0; i < this.members.length; i++) {
      const member = this.members[i];
      if (member.wakeUp === null || this.isAhead(member)) continue;
      member.wakeUp.start(0);
      member.wakeUp = null;
    }
  }
}
