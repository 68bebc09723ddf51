classdef Bar < handle
    %BAR A progress bar in the command window, which a call shows once it has run for a second.

    properties (Constant, Access = private)
        quiet_seconds = 1
        seconds_a_frame = 0.1
        width = 30
    end

    properties (Access = private)
        started = []
        due = 0
        reached = Inf
        shown = 0
    end

    methods
        function report = as_function(self)
            report = @(stage, fraction) self.draw(stage, fraction);
        end

        function go_on = draw(self, stage, fraction)
            go_on = true;
            % Progress never goes back within a call.
            if stage + fraction < self.reached
                self.started = tic();
                self.due = self.quiet_seconds;
                self.shown = 0;
            end
            self.reached = stage + fraction;
            seconds = toc(self.started);
            if stage == nlpml.Constants.STAGE_SOLVE && fraction == 1
                self.replace('');
            elseif seconds >= self.due
                self.due = seconds + self.seconds_a_frame;
                labels = {'assembling', 'factorising', 'solving'};
                filled = repmat('#', 1, round(self.width * fraction));
                self.replace(sprintf('nlpml: %-11s [%-*s] %3.0f%% %.0f s', labels{stage}, self.width, filled, ...
                                     100 * fraction, seconds));
            end
        end
    end

    methods (Access = private)
        function replace(self, line)
            % The desktop's window takes backspaces, and no carriage return.
            back = repmat(char(8), 1, self.shown);
            fprintf('%s', [back blanks(self.shown) back line]);
            self.shown = numel(line);
        end
    end
end
