export const TEXTS = {};

export const JOBS = [];
