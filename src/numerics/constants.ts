/** SI values, CODATA 2022. */
export const SPEED_OF_LIGHT = 299792458;
export const EPSILON_0 = 8.8541878188e-12;
export const MU_0: number = 1 / (EPSILON_0 * SPEED_OF_LIGHT ** 2);
export const VACUUM_IMPEDANCE: number = MU_0 * SPEED_OF_LIGHT;
/** 1/(4πε₀) */
export const COULOMB: number = 1 / (4 * Math.PI * EPSILON_0);
/** A whole turn in radians. */
export const TURN: number = 2 * Math.PI;
/** One degree in radians. */
export const DEGREE: number = Math.PI / 180;
/** mc², in eV. */
export const ELECTRON_MASS = 510998.95069;
export const ELEMENTARY_CHARGE = 1.602176634e-19;
/** h·c in eV·m: the energy of a photon times its wavelength. */
export const PLANCK_TIMES_C: number = (6.62607015e-34 * SPEED_OF_LIGHT) / ELEMENTARY_CHARGE;
/** The Euler-Mascheroni constant. */
export const EULER = 0.5772156649015329;
