"""One pass of dynamax's likelihood and gradient, beside econrep's pass and whole replication.

pip install dynamax; python benchmarks/dynamax_pass.py

dynamax is JAX: compiled, batched over 250 samples of T = 1000, and in double precision here. Its
compilation is not counted. It has no restricted ML fit or LM test, so one pass stands for it.
"""

from importlib.util import find_spec

import numpy as np
from conditions import restart_if_needed, timed

from econrep.estimation.state_space.kalman import kalman_filter
from econrep.estimation.state_space.smoother import score_by_matrix
from econrep.estimation.state_space.system import simulate
from econrep.studies.chiba.monte_carlo.designs import Design
from econrep.studies.chiba.monte_carlo.simulation import draw, replicate, true_system

SAMPLES, ROUNDS = 250, 5


def compiled_pass():
    import jax

    jax.config.update("jax_enable_x64", True)
    import jax.numpy as jnp
    from dynamax.linear_gaussian_ssm.inference import lgssm_filter, make_lgssm_params

    def log_likelihood(free, y):
        loadings, noise, roots = free
        stationary = jnp.diag(1 / (1 - roots**2))
        model = make_lgssm_params(
            jnp.zeros(2), stationary, jnp.diag(roots), jnp.eye(2), loadings, noise
        )
        return lgssm_filter(model, y).marginal_loglik

    both = jax.jit(jax.vmap(jax.value_and_grad(log_likelihood)))
    return lambda free, y: jax.block_until_ready(both(free, y))


def own_pass(system, y):
    filtered = kalman_filter(system, y)
    return filtered.log_likelihood, score_by_matrix(filtered)


def main():
    system = true_system(Design())._replace(effects=np.empty((3, 0))).broadcast((SAMPLES,))
    y = simulate(system, draw(Design(), 1, range(SAMPLES))[0])
    free = system.loadings, system.noise, system.transition.diagonal(0, 1, 2)
    peer = compiled_pass()
    (theirs, slopes), (ours, score) = peer(free, y), own_pass(system, y)
    gaps = np.abs(ours - theirs).max(), np.abs(score.loadings - slopes[0]).max()
    jobs = {
        "dynamax, one pass": lambda: peer(free, y),
        "econrep, one pass": lambda: own_pass(system, y),
        "econrep, a replication": lambda: replicate(
            Design(), 1, range(SAMPLES), ["linear_dependency"]
        ),
    }
    seconds = np.median([[timed(job)[1] for job in jobs.values()] for _ in range(ROUNDS)], axis=0)
    for name, own in zip(jobs, seconds, strict=True):
        print(
            f"{name}: {1000 * own / SAMPLES:.2f} ms; dynamax's pass is {seconds[0] / own:.1f} times"
        )
    print("largest differences: {:.0e} in log L, {:.0e} in its gradient".format(*gaps))
    if max(gaps) > 1e-4:
        raise SystemExit("the programs disagree")


if __name__ == "__main__":
    restart_if_needed()
    if find_spec("dynamax"):
        main()
    else:
        print("skipped: dynamax is not installed")
