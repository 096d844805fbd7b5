// Keeps the work in the browser's database, so that it survives a reload.

import { causeOf, tell } from "./notice";
import type { Placement } from "./view";

export interface Work {
  /** What Save would write. */
  readonly json: string;
  readonly active: number;
}

interface Records {
  work: Work;
  view: Placement;
  /** Work that could not be opened is put aside here. */
  damaged: Work;
}

const NAME = "planimap-sketch";
/** A tab that is being reloaded lets go of the store within this time. */
const PATIENCE_MS = 1500;

function outcome<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject): void => {
    request.onsuccess = (): void => resolve(request.result);
    request.onerror = (): void => reject(request.error ?? new Error("the database refuses"));
  });
}

/** True if no other tab has the store. This one then holds it until it closes. */
function claim(): Promise<boolean> {
  if (!("locks" in navigator)) return Promise.resolve(true);
  return new Promise((resolve): void => {
    const hold = (): Promise<never> => new Promise((): void => resolve(true));
    navigator.locks.request(NAME, { signal: AbortSignal.timeout(PATIENCE_MS) }, hold).catch((): void => resolve(false));
  });
}

export class Store {
  private constructor(
    private readonly database: IDBDatabase | undefined,
    private readonly isOwned: boolean,
  ) {}

  static async open(): Promise<Store> {
    try {
      const request = indexedDB.open(NAME);
      request.onupgradeneeded = (): unknown => request.result.createObjectStore(NAME);
      const [database, isOwned] = await Promise.all([outcome(request), claim()]);
      if (!isOwned)
        tell("The editor is open in another tab, whose work is kept. Use Save for what you do here.", "error");
      return new Store(database, isOwned);
    } catch (error) {
      tell(`This browser cannot keep your work, so use Save: ${causeOf(error)}`, "error");
      return new Store(undefined, false);
    }
  }

  async get<Key extends keyof Records>(key: Key): Promise<Records[Key] | undefined> {
    const request = this.database?.transaction(NAME).objectStore(NAME).get(key);
    return request && outcome(request as IDBRequest<Records[Key] | undefined>);
  }

  /** Resolves to whether the value is safely stored. */
  put<Key extends keyof Records>(key: Key, value: Records[Key]): Promise<boolean> {
    const transaction = this.isOwned ? this.database?.transaction(NAME, "readwrite") : undefined;
    if (!transaction) return Promise.resolve(false);
    transaction.objectStore(NAME).put(value, key);
    transaction.commit();
    return new Promise((resolve): void => {
      transaction.oncomplete = (): void => resolve(true);
      transaction.onabort = (): void => {
        tell(`This browser cannot keep your work, so use Save: ${causeOf(transaction.error)}`, "error");
        resolve(false);
      };
    });
  }
}
