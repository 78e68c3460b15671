import { usableMeta } from "../core/signal/meta";
import type { Take } from "../store/takes/take";
import { Takes } from "../store/takes/takes";

function usable(take: Take): Take {
  const meta = usableMeta(take.meta);
  return meta === take.meta ? take : { ...take, meta };
}

/** A take's file may hold any meta, because people edit it with other tools. The study sees only usable values. */
export class UsableTakes extends Takes {
  override all(): Take[] {
    return super.all().map(usable);
  }

  override get(id: unknown): Take {
    return usable(super.get(id));
  }
}
