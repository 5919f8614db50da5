"""The words that may surround a name in a title. Any other word may be part of the name, as "ester" is."""

_WORDS = """
the a an of for over and with by from to as in on at our its is are all pure data values value table results result
experimental measured measurements measurement observed calculated predicted smoothed selected new this work study
vapor vapour saturated saturation sublimation pressure pressures temperature temperatures dependence function
different various several versus vs curve curves boiling normal point points flash closed cup critical constants
constant properties property physical thermodynamic enthalpy enthalpies heat heats vaporization vaporisation molar
excess mixing activity coefficient coefficients infinite dilution antoine wagner dippr equation parameters parameter
phase phases equilibrium equilibria vle lle vapor-liquid vapour-liquid liquid-liquid isobaric isothermal isotherm
isobar bubble binodal cloud tie-line tie-lines tie lines binary ternary system systems mixture mixtures blend blends
solid liquid crystal crystals crystalline subcooled supercooled undercooled form compound substance name sample
density densities viscosity viscosities dynamic kinematic capacity capacities specific surface tension tensions thermal
conductivity conductivities p t x y psat pvap cr l s i ii iii mole mass fraction fractions composition de
da do das dos para e em o os na no dados valores tabela resultados experimentais medidos calculados puro pura pressao
pressoes temperatura temperaturas sublimacao saturacao ponto pontos fulgor ebulicao entalpia vaporizacao equilibrio
liquido-vapor liquido-liquido sistema mistura fase solida solido liquida liquido composto substancia nome continued
cont continuacao studied investigated gas line x1 x2 y1 y2 w w1 w2 ps pv
ρ η σ la el las los du des d le les et der die und
"""
PLAIN_WORDS = frozenset(_WORDS.split())
