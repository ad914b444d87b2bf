// Tells which addresses belong to one subscriber.

const IPV6_GROUPS = 8;

/** What rates are counted by: an IPv4 address, or the /64 of an IPv6 one, all of which one subscriber holds. */
export function networkOf(address: string): string {
  const text = address.replace(/^::ffff:(?=\d+\.)/i, "");
  if (!/:.*:/.test(text)) return text;
  const [head, tail = []] = text.split("::").map((part) => part.split(":").filter(Boolean));
  const zeros = Array<string>(Math.max(0, IPV6_GROUPS - head.length - tail.length)).fill("0");
  const groups = [...head, ...zeros, ...tail].slice(0, IPV6_GROUPS / 2);
  return groups.map((group) => parseInt(group, 16).toString(16)).join(":");
}
