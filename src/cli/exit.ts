export const EXIT = { fine: 0, disagrees: 1, badInput: 2, stopped: 3, interrupted: 130 } as const;
