// A plugin's view defines this; see bnb/app/view.hpp.
declare function showView(root: HTMLElement, data: unknown): void;
