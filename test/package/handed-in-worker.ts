import "liquid-lockstep/worker";
