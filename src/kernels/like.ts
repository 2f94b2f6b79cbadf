import { sharedWorkspace } from './workspace.js';

/** A pattern's tokens beside the literal bytes. */
export const ANY_CHARACTER = 256;
export const ANY_RUN = 257;

/** The exports of `assembly/like`. */
export interface LikeKernels {
  matchLike(
    bytes: number,
    offsets: number,
    count: number,
    pattern: number,
    patternLength: number,
    literal: number,
    literalLength: number,
    isLiteralEnough: boolean,
    firstIndex: number,
    bounds: number,
  ): number;
}

export const withLikeKernels = sharedWorkspace<LikeKernels>('like');
