"""Three published plants in continuous time. The numbers are from public reproductions.

The magnetic ball and the cart-pole are those of the Control Tutorials for MATLAB and Simulink
(University of Michigan). The batch reactor is that of Walsh and Ye, "Scheduling of networked
control systems".
"""

import numpy as np
from scipy.signal import StateSpace


def _system(A: list[list[float]], B: list[list[float]]) -> StateSpace:
    """A system whose output is its whole state."""
    d, d_u = np.shape(B)
    return StateSpace(np.array(A, float), np.array(B, float), np.eye(d), np.zeros((d, d_u)))


def magnetic_ball() -> StateSpace:
    """The ball's position and speed and the coil's current, driven by the coil's voltage."""
    return _system([[0, 1, 0], [980, 0, -2.8], [0, 0, -100]], [[0], [0], [100]])


def cart_pole() -> StateSpace:
    """The cart's position and speed and the pole's angle and its rate, driven by a force."""
    cart, pole, friction, inertia, g, length = 0.5, 0.2, 0.1, 0.006, 9.8, 0.3
    swing, moment = inertia + pole * length**2, pole * length
    p = inertia * (cart + pole) + cart * pole * length**2
    A: list[list[float]] = [
        [0, 1, 0, 0],
        [0, -swing * friction / p, moment**2 * g / p, 0],
        [0, 0, 0, 1],
        [0, -moment * friction / p, moment * g * (cart + pole) / p, 0],
    ]
    return _system(A, [[0], [swing / p], [0], [moment / p]])


def batch_reactor() -> StateSpace:
    """A chemical reactor with four states and two inputs."""
    A: list[list[float]] = [
        [1.38, -0.2077, 6.715, -5.676],
        [-0.5814, -4.29, 0, 0.675],
        [1.067, 4.273, -6.654, 5.893],
        [0.048, 4.273, 1.343, -2.104],
    ]
    return _system(A, [[0, 0], [5.679, 0], [1.136, -3.146], [1.136, 0]])
