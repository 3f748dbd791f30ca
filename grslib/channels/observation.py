"""What the receiver knows of a batch of frames, in each form that a decoder may want."""

import numpy as np


class Observation:
    """The frames received, with the coset removed. Each form is computed on demand and may share memory with `values`.

    With importance sampling, `log_weights` holds ln of each frame's weight, and `cells` the cell of each digit.
    """

    log_weights: np.ndarray | None = None
    cells: np.ndarray | None = None

    def __init__(self, values: np.ndarray) -> None:
        self.values = values

    def soft(self) -> np.ndarray:
        """float32 LLRs (frames, N) or log-likelihoods (frames, N, p), whichever needs no conversion."""
        return self.loglik()

    def loglik(self) -> np.ndarray:
        """float32 log-likelihoods (frames, N, p), up to a constant for each position. −inf rules a digit out."""
        raise NotImplementedError

    def hard(self) -> tuple[np.ndarray, np.ndarray]:
        """The hard decisions as uint8, and erasure flags. A digit is erased, and 0, if several values tie for it."""
        raise NotImplementedError

    def at_least_as_likely(self, frames: np.ndarray, decoded: np.ndarray, sent: np.ndarray) -> np.ndarray:
        """For each frame that the mask selects, whether the decoded word is at least as likely as the one sent.

        `decoded` and `sent` hold all the frames, selected or not.
        """
        return self._as_likely(self.values[frames], decoded[frames], sent[frames])

    @staticmethod
    def _as_likely(values: np.ndarray, decoded: np.ndarray, sent: np.ndarray) -> np.ndarray:
        raise NotImplementedError


class LogLikelihoods(Observation):
    """`values` holds ln P(y | digit), with the shape (frames, N, p)."""

    def loglik(self) -> np.ndarray:
        return self.values

    def hard(self) -> tuple[np.ndarray, np.ndarray]:
        digits = self.values.argmax(axis=2)
        # There is a tie if the first maximum is not also the last.
        erased = digits != self.values.shape[2] - 1 - self.values[..., ::-1].argmax(axis=2)
        return digits.astype(np.uint8) * ~erased, erased

    @staticmethod
    def _as_likely(values: np.ndarray, decoded: np.ndarray, sent: np.ndarray) -> np.ndarray:
        of_decoded, of_sent = (np.take_along_axis(values, x[..., None].astype(np.intp), 2) for x in (decoded, sent))
        return (of_decoded.astype(np.float64) - of_sent).sum(axis=(1, 2)) >= 0


class LikelihoodRatios(Observation):
    """`values` holds the finite LLRs ln P(y | 0) / P(y | 1), with the shape (frames, N)."""

    def soft(self) -> np.ndarray:
        return self.values

    def loglik(self) -> np.ndarray:
        return np.stack([np.minimum(self.values, 0), np.minimum(-self.values, 0)], axis=-1)

    def hard(self) -> tuple[np.ndarray, np.ndarray]:
        return (self.values < 0).view(np.uint8), self.values == 0

    @staticmethod
    def _as_likely(values: np.ndarray, decoded: np.ndarray, sent: np.ndarray) -> np.ndarray:
        return (values * (sent.astype(np.float64) - decoded)).sum(axis=1) >= 0


class Erasures(Observation):
    """`values` flags the erased digits of `words`."""

    def __init__(self, erased: np.ndarray, words: np.ndarray, p: int) -> None:
        super().__init__(erased)
        self._words = words
        self._p = p

    def loglik(self) -> np.ndarray:
        possible = self.values[..., None] | (self._words[..., None] == np.arange(self._p))
        return np.where(possible, np.float32(0), np.float32(-np.inf))

    def hard(self) -> tuple[np.ndarray, np.ndarray]:
        return self._words * ~self.values, self.values

    @staticmethod
    def _as_likely(values: np.ndarray, decoded: np.ndarray, sent: np.ndarray) -> np.ndarray:
        return ((decoded == sent) | values).all(axis=1)
