// BOWLER_CHAOS_ROUNDS and BOWLER_CHAOS_SEED make the chaos tests longer, or other.
export const ROUNDS = Number(process.env.BOWLER_CHAOS_ROUNDS ?? 25);
export const SEED = Number(process.env.BOWLER_CHAOS_SEED ?? 1);

export const RESTARTING = {
  timeout_ms: 300,
  restart_policy: {
    enabled: true,
    max_attempts: 1,
    backoff_ms: [0],
    probe_interval_ms: 1000,
    success_reset_ms: 0,
  },
};
